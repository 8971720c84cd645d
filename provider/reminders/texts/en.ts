import type { MailFacts, Texts } from "./texts";

function subject({ name, daysLeft }: MailFacts): string {
  const password = `The password of your cloud user "${name}"`;
  if (daysLeft === undefined) return `${password} has expired`;
  return `${password} expires in ${["less than a day", "1 day"][daysLeft] ?? `${daysLeft} days`}`;
}

function advice({ daysLeft, isKeystone, passwordUrl }: MailFacts): string[] {
  const place = passwordUrl ? `at ${passwordUrl}` : "on your usual sign-in page.";
  if (daysLeft !== undefined) return [`Please change it before then, ${place}`];
  if (isKeystone) {
    return [
      "You can no longer sign in with it, and neither can programs that use it.",
      `You can still replace it yourself. Try to sign in with it ${place}\n` +
        "If you are not offered a change of password there, ask for a reset.",
    ];
  }
  return [
    "You can no longer sign in to the console with it. Programs that use the API still work.",
    "The cloud sends you a mail of its own with a link. Please set a new password through that link.",
    `If you have no such mail, reset the password as if you had forgotten it. You can do that ${place}`,
  ];
}

export const en: Texts = {
  time: ({ year, month, day, hour, minute, zone }) => `${year}-${month}-${day} ${hour}:${minute} (${zone})`,
  subject,
  paragraphs: (facts) => [
    `${subject(facts)}.`,
    `${facts.account ? `Account: ${facts.account}\n` : ""}User: ${facts.name}\nExpiry: ${facts.expiry}`,
    ...advice(facts),
    `For help, or to check that this mail is genuine, ask ${facts.contact}.\nNobody will ask you for your password.`,
  ],
  digestTitle: (account) => `Password reminders for ${account}`,
  stageHeading: (stage) => (stage === 0 ? "Expired passwords:" : `${stage}-day reminder:`),
  refusalHeading: {
    mailboxGone: "These mailboxes do not exist. Please correct the addresses, and pass the reminder on:",
    refused: "The mail server refused the mail to these addresses. Each run tries again. Please check the addresses:",
  },
  inDomain: (name, domain) => `${name} in ${domain}`,
  remark: {
    noAddress: "has no usable email address, so please pass it on",
    mailboxGone: "got no mail, so please pass it on",
    refused: "got no mail, so please pass it on",
    notSent: "got no mail yet, and the next run tries again",
  },
};
