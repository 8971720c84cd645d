import type { Directory, Features, Lister } from "./directory";

/** The features are most of a server's code, and a plain list loads none of them. */
export function directoryOf(lister: Lister, features: () => Features): Directory {
  return {
    ...lister,
    withUnknownExpiry: (users) => features().withUnknownExpiry(users),
    policy: (parts) => features().policy(parts),
    get groups() {
      return features().groups;
    },
    get roles() {
      return features().roles;
    },
    get probe() {
      return features().probe;
    },
    get facts() {
      return features().facts;
    },
    get delegations() {
      return features().delegations;
    },
  };
}
