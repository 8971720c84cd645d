// A company around the reminder stack: its people, its chat and its mail server.
import { text } from "node:stream/consumers";
import { startMailbox } from "../../scripts/tools/mailbox";
import { DAY } from "./helpers";
import { afterTest, fakeIam, rawServer } from "./resources";

export const day = (number) => new Date(Date.parse("2026-12-20T00:00:00Z") + number * DAY).toISOString();
export const upOn = (number) => `up --yes --skip-preview --config asOf=${day(number)}`;
export const person = (name, expiresOn, rest = {}) => ({
  name,
  email: `${name}@example.com`,
  passwordExpiresAt: day(expiresOn),
  ...rest,
});

export const smtpError = (responseCode, message) => Object.assign(new Error(message), { responseCode });

export async function mailbox(options?) {
  const started = await startMailbox(options);
  afterTest(() => started.close());
  return started;
}

/** Tries a `MailServer` on a server that offers no TLS, and on one that does. */
export async function assertPasswordNeedsTls(MailServer) {
  const logins = [];
  async function serverWith(options) {
    const { url } = await mailbox({
      ...options,
      allowInsecureAuth: true,
      onAuth: ({ username, password }, { secure }, done) => (
        logins.push({ password, secure }),
        done(null, { user: username })
      ),
    });
    return url.replace("//", "//iam:hunter%402@");
  }
  async function send(url) {
    const server = new MailServer(url, "iam@example.com");
    return server.send({ to: "amy@example.com", subject: "Hello", text: "" }).finally(() => server.close());
  }
  const plain = await serverWith({});
  for (const query of ["", "?ignoreTLS=true", "?opportunisticTLS=true", "?requireTLS="]) {
    expect(await send(plain + query)).toMatchObject({ remedy: expect.stringContaining("?requireTLS=false") });
  }
  expect(logins).toEqual([]);

  // The server's built-in certificate is self-signed, and it warns of that.
  jest.spyOn(console, "error").mockImplementation(() => {});
  const encrypted = `${await serverWith({ disabledCommands: [] })}?tls.rejectUnauthorized=false`;
  for (const url of [encrypted, `${plain}?requireTLS=false`]) expect(await send(url)).toBeUndefined();
  expect(logins).toEqual([true, false].map((secure) => ({ password: "hunter@2", secure })));
}

function stageOf(heading) {
  const days = /^(\d+)-day/.exec(heading)?.[1];
  if (days) return days === "1" ? "1 day" : `${days} days`;
  return { Expired: "expired", These: "gone", The: "refused" }[heading.split(" ")[0]];
}

/** Each line of a post as a name and its heading's stage, such as "amy 7 days", "amy expired" or "amy refused". */
function gistsOf(post) {
  let heading;
  return post.split("\n").flatMap((line) => {
    if (line.startsWith("- "))
      return [`${line.split("`")[1]} ${heading}${/got no mail/.test(line) ? " unmailed" : ""}`];
    if (line) heading = stageOf(line);
    return [];
  });
}

export const GONE = [550, "5.1.1 No such user"];
export const FULL = [452, "Mailbox full"];

/**
 * A fake account, a chat and a mail server. The chat refuses a post that holds a name in `refused.chat`, and the mail
 * server gives a mailbox in `refused.mail` that reply.
 */
export async function company(users, smtpOptions = {}) {
  const refused = { chat: new Set(), mail: new Map() };
  const posts = [];
  const chat = await rawServer(async ({ request, response }) => {
    const post = JSON.parse(await text(request)).text;
    if (post.split("`").some((name) => refused.chat.has(name))) response.statusCode = 500;
    else posts.push(post);
    return {};
  });
  const { url: smtpUrl, mails } = await mailbox({
    onRcptTo({ address }, _, done) {
      const reply = refused.mail.get(address.split("@")[0]);
      done(reply && smtpError(...reply));
    },
    ...smtpOptions,
  });
  const iam = await fakeIam({ users, hidesEmail: true });

  /** What has arrived since the last call: a list of gists for each post, and the mails' mailboxes and gists. */
  const arrivals = () => ({
    chat: posts.splice(0).map(gistsOf),
    mail: mails
      .splice(0)
      .map(({ recipients, subject }) => `${recipients} ${/(\d+ days?|less than a day|expired)$/.exec(subject)[0]}`)
      .map((gist) => gist.replace("@example.com", ""))
      .sort(),
  });
  return { iam, refused, mails, posts, arrivals, smtpUrl, webhookUrl: `${chat.authUrl}/secret-hook` };
}

/** Points the example's stack at such a company. */
export async function office(stack, users, ...config) {
  const around = await company(users);
  Object.assign(stack.env, around.iam.env);
  await stack.pulumi(
    "config set-all --plaintext mailFrom=iam@example.com",
    `--secret=smtpUrl=${around.smtpUrl}`,
    `--secret=webhookUrl=${around.webhookUrl}`,
    ...config.map((pair) => `--plaintext=${pair}`),
  );
  return around;
}

/** The arrivals of a day on which these reminders are mailed and make up one post. */
export const told = (...gists) => ({ chat: gists.length > 0 ? [gists] : [], mail: gists.toSorted() });
