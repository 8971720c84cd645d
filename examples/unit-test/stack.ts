import * as pulumi from "@pulumi/pulumi";
import { UserList } from "pulumi-otc-iam";

/** Stands for a resource of any provider, such as an issue in a tracker. */
class Ticket extends pulumi.CustomResource {
  declare readonly title: pulumi.Output<string>;

  constructor(name: string, title: string) {
    super("tracker:index:Ticket", name, { title });
  }
}

/** The stack under test: a ticket for each enabled user whose password has expired. */
export function ticketsForExpiredPasswords(): pulumi.Output<Ticket[]> {
  const expired = new UserList("expired", { enabled: true, passwordExpired: true, excludeNames: ["break-glass"] });
  return expired.users.apply((users) => users.map(({ id, name }) => new Ticket(id, `Reset the password of ${name}`)));
}
