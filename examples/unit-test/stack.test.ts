import * as pulumi from "@pulumi/pulumi";
import { startFakeIam } from "pulumi-otc-iam/testing";
import { ticketsForExpiredPasswords } from "./stack";

test("only enabled users with an expired password get a ticket", async () => {
  // The mocks stand in for the engine, and the fake for the cloud.
  await pulumi.runtime.setMocks({
    newResource: ({ name, inputs }) => ({ id: name, state: inputs }),
    call: ({ inputs }) => inputs,
  });
  const iam = await startFakeIam({
    users: [
      { name: "late", passwordExpiresAt: "2020-01-01T00:00:00Z" },
      { name: "gone", passwordExpiresAt: "2020-01-01T00:00:00Z", enabled: false },
      { name: "break-glass", passwordExpiresAt: "2020-01-01T00:00:00Z" },
      { name: "punctual", passwordExpiresAt: "2999-01-01T00:00:00Z" },
    ],
  });
  try {
    pulumi.runtime.setAllConfig({ "otc-iam:authUrl": iam.authUrl, "otc-iam:token": iam.credentials.token }, [
      "otc-iam:token",
    ]);

    const titles = ticketsForExpiredPasswords().apply((tickets) => pulumi.all(tickets.map(({ title }) => title)));

    expect(await new Promise((resolve) => titles.apply(resolve))).toEqual(["Reset the password of late"]);
  } finally {
    await iam.close();
  }
});
