// nodemailer is an optional peer, so it is loaded only where mail is set up. These are the parts of it that are used.
import { IamError } from "../../iam/errors";
import { usableAddress } from "../names";

export interface Transport {
  sendMail(mail: object): Promise<unknown>;
  close(): void;
}

export function createTransport(url: string): Transport {
  return (require("nodemailer") as { createTransport(url: string): Transport }).createTransport(url);
}

export function assertInstalled(): void {
  try {
    require.resolve("nodemailer");
  } catch {
    const remedy = "Run `npm install nodemailer` in the stack's project.";
    throw new IamError("MISSING_SETTINGS", `Sending mail needs the package nodemailer. ${remedy}`);
  }
}

/** Whether this is one address, with or without a display name. */
export function isOneMailbox(text: string): boolean {
  const parse = require("nodemailer/lib/addressparser") as (text: string) => { address?: string }[];
  const [first, ...others] = parse(text);
  return others.length === 0 && !/[\r\n]/.test(text.trim()) && usableAddress(first?.address) !== null;
}
