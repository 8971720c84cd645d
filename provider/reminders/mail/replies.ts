// What a mail server's refusal means. Words may make a run fail or stop, but only a code ends the tries for a mailbox.

/** What nodemailer throws. */
export interface SmtpError extends Error {
  code?: string;
  command?: string;
  response?: string;
}

export interface Verdict {
  /** Whom the fault hits: this mail alone, every address of its domain, or every mail. */
  hits: "recipient" | "domain" | "everyone";
  /** `passing` is worth a wait, `gone` ends the tries for this stage, and `refused` does not fail the run. */
  kind: "passing" | "gone" | "refused" | "failed";
  remedy?: string;
  /** The fault seems to hit everyone, but it came in answer to this recipient or text. */
  mayBeTheMail?: boolean;
}

const GREETING =
  "If it refuses this machine's greeting, add ?name=jobs.example.org to smtpUrl, with your host's full name.";
const SENDER = "Check the sender, and the user and password in smtpUrl.";

/** For faults that come without a reply. */
const CONNECTION_REMEDIES: [RegExp, string][] = [
  [
    /self.signed|unable to (get|verify)/i,
    "Its certificate is not trusted. Set NODE_EXTRA_CA_CERTS to a file with that certificate or its CA. " +
      "For a relay that needs no password, you can instead add ?ignoreTLS=true to smtpUrl, which sends in clear.",
  ],
  [/altnames|does not match/i, "Its certificate is for another host. Put a name that it lists into smtpUrl."],
  [/certificate/i, "Its certificate is not valid. Check this machine's clock, or have the certificate renewed."],
  [/wrong version number|packet length too long/i, "That port does not start with TLS. Use smtp:// in smtpUrl."],
  [/greeting never received/i, "Check the host and port in smtpUrl. Port 465 needs smtps://."],
];

const NO_TLS =
  "The server offers no TLS, and the password in smtpUrl is sent only over TLS. To allow a plain connection, add ?requireTLS=false.";

/** RFC 5321 and 4954: a wrong command, no service, no sign-in or an unknown parameter. */
const SESSION_CODE = /^(50[0234]|521|53\d|555)/;
/** RFC 3463 and Exchange: the sender's address, the server's set-up, the protocol, the sign-in, or sending as another. */
const SESSION_STATUS = /^5\.(1\.[78]|2\.252|3\.[1235]|5\.[1-6]|7\.(8|57|60))$/;
const SESSION_WORDS =
  /\b(sender|helo|ehlo|auth(enticat\w+)?|(start)?tls|client host|your ip|reverse dns|spf|(block|black) ?list\w*|blocked using)\b/i;
const GREETING_WORDS = /\b(helo|ehlo|greeting)\b/i;
const RELAY_WORDS = /\b(relay(?! recipient)\w*|rcpthosts)\b/i;
/** A passing fault, a full mailbox, a mail's size, the server's load or a policy. */
const TROUBLE_STATUS = /^(4\.|5\.(2\.[23]|3\.4|4\.[35]|7\.\d+)$)/;
const TROUBLE_WORDS = /\b(spam\w*|quota|full|too many)\b/i;

/** An address or a host, such as sender@example.com, is no reason. */
const wordsOf = (reply: string): string => reply.replace(/\S*(@|\w\.\w)\S*/g, "");

/** `hasWorked` says that the server has taken a mail in this run, so that the greeting is not to blame. */
export function verdictOn({ message, code, command = "", response }: SmtpError, hasWorked: boolean): Verdict {
  const stop = (remedy: string): Verdict => ({ hits: "everyone", kind: "failed", remedy });
  if (!response) {
    // nodemailer itself refuses an address or a mail.
    if (command === "API" && code === "EENVELOPE") return { hits: "recipient", kind: "failed" };
    const remedy = CONNECTION_REMEDIES.find(([pattern]) => pattern.test(message))?.[1];
    return stop(remedy ?? "Check the host and port in smtpUrl, and the network.");
  }
  const isAboutGreeting = /^(EH|HE)LO$/.test(command) || GREETING_WORDS.test(wordsOf(response));
  if (isAboutGreeting && !hasWorked) return stop(GREETING);
  if (response.startsWith("421")) return { hits: "everyone", kind: "passing" };
  // Another attempt could lock the sender out.
  if (code === "EAUTH") return stop("It refused the sign-in. Check the user and password in smtpUrl.");
  if (command === "STARTTLS") return stop(NO_TLS);
  if (command === "RCPT TO" || command === "DATA") return verdictOnMail(response, command);
  if (response.startsWith("4")) return { hits: "everyone", kind: "passing" };
  return stop(command === "MAIL FROM" ? SENDER : "Check smtpUrl, and that the server takes mail from this machine.");
}

/** Many servers wait for the recipient before they refuse anything else, so such a reply can be about anyone. */
function verdictOnMail(reply: string, command: "RCPT TO" | "DATA"): Verdict {
  // qmail writes the status as (#5.7.1).
  const status = /(?:^\d{3}[ -]#?|\(#)([45]\.\d\.\d+)\b/.exec(reply)?.[1] ?? "";
  const words = wordsOf(reply);
  if (reply.startsWith("4")) {
    const isFull = status === "4.2.2" || /mailbox (is )?full/i.test(words);
    return { hits: "recipient", kind: isFull ? "failed" : "passing" };
  }
  if (SESSION_CODE.test(reply) || SESSION_STATUS.test(status) || SESSION_WORDS.test(words)) {
    return { hits: "everyone", kind: "failed", remedy: SENDER, mayBeTheMail: true };
  }
  if (RELAY_WORDS.test(words)) {
    const remedy = "The server does not relay to that domain. It may want a user and password in smtpUrl.";
    return { hits: "domain", kind: "failed", remedy };
  }
  const isTrouble =
    command === "DATA" || !/^5(?!52)/.test(reply) || TROUBLE_STATUS.test(status) || TROUBLE_WORDS.test(words);
  if (isTrouble) return { hits: "recipient", kind: "failed" };
  return { hits: "recipient", kind: status === "5.1.1" ? "gone" : "refused" };
}
