// The job against mail servers that limit, delay or refuse it.
import { execSync } from "node:child_process";
import { createServer, Socket } from "node:net";
import { createInterface } from "node:readline";
import { person, smtpError, told } from "../../../../support/office";
import { fakeClock, job } from "../../../../support/reminders";
import { listen } from "../../../../support/resources";

const crowd = (count, daysLeft = 7) => Array.from({ length: count }, (_, index) => person(`u${index + 10}`, daysLeft));
const mailboxesOf = (mails) => mails.splice(0).map(({ recipients }) => recipients[0].split("@")[0]);

/** A hook of the server that answers with what `reply` returns, and counts its calls. */
function hook(reply) {
  const counting = (first, session, done) => {
    counting.calls++;
    const answer = reply(first, session);
    done(answer ? smtpError(...answer) : undefined);
  };
  return Object.assign(counting, { calls: 0 });
}

test("those whom a sending limit refuses with a 550 get their mail at the next run, and the chat is told once", async () => {
  let allowed = 1;
  const onRcptTo = hook(() => allowed-- <= 0 && [550, "Requested action not taken. Try again later."]);
  const { up, arrivals } = await job([person("amy", 5), person("bea", 6), person("cleo", 7)], { onRcptTo });
  expect(await up(0)).toMatchObject({
    failures: [],
    unreached: ["bea refused", "cleo refused"],
    warnings: [expect.stringMatching(/tries again: bea <bea@example.com> \(550 Requested action not taken/)],
  });
  expect(arrivals()).toEqual({
    chat: [["bea refused", "cleo refused", "amy 7 days", "bea 7 days unmailed", "cleo 7 days unmailed"]],
    mail: ["amy 5 days"],
  });
  allowed = 1;
  expect(await up(0)).toMatchObject({ changed: true, unreached: ["cleo refused"] });
  allowed = 1;
  expect(await up(0)).toMatchObject({ unreached: [], warnings: [] });
  expect(arrivals()).toEqual({ chat: [], mail: ["bea 6 days", "cleo 7 days"] });
  expect((await up(0)).changed).toBe(false);
});

describe.each([
  ["onMailFrom", 421],
  ["onRcptTo", 450],
])("a server that takes five mails a minute, and then answers at %s with %d", (step, code) => {
  async function limited(users) {
    const clock = fakeClock();
    const taken = [];
    const limit = hook(() => {
      if (taken.filter((at) => at > clock.ms - 60_000).length >= 5) return [code, "4.4.2 Rate exceeded"];
      taken.push(clock.ms);
    });
    return job(users, { [step]: limit }, clock);
  }

  test("gets the least time left first and expired passwords last, all in one run", async () => {
    const { up, mails } = await limited([person("aaron", -1), ...crowd(7), person("zoe", 20 / 24)]);
    expect(await up(0)).toMatchObject({ failures: [], unreached: [] });
    expect(mailboxesOf(mails)).toEqual(["zoe", ...crowd(7).map(({ name }) => name), "aaron"]);
  });
});

test("a run sends for ten minutes, saves its record and fails, and the next run goes on", async () => {
  const clock = fakeClock();
  const onMailFrom = hook(() => void (clock.ms += 150_000));
  const { up, mails, arrivals } = await job(crowd(6), { onMailFrom }, clock);
  expect(await up(0)).toMatchObject({
    failures: ["2 of 6 mails were not sent, because a run sends for ten minutes at most."],
    unreached: ["u14 notSent", "u15 notSent"],
  });
  expect(arrivals().chat[0].slice(3)).toEqual(["u13 7 days", "u14 7 days unmailed", "u15 7 days unmailed"]);
  expect((await up(0)).failures).toEqual([]);
  expect(mailboxesOf(mails)).toEqual(["u14", "u15"]);
});

test("a server that takes two mails a session gets a new connection", async () => {
  const onMailFrom = hook((_, session) => (session.taken = (session.taken ?? 0) + 1) > 2 && [451, "Too many"]);
  const { up, arrivals } = await job(crowd(5), { onMailFrom });
  expect((await up(0)).failures).toEqual([]);
  expect(arrivals()).toEqual(told(...crowd(5).map(({ name }) => `${name} 7 days`)));
});

test("recipients who are always put off hold up nobody, and fail the run after a few minutes", async () => {
  const onRcptTo = hook(({ address }) => address.startsWith("u") && [450, "4.1.2 Domain not found"]);
  const { up, mails, clock } = await job([...crowd(6, 3), person("zoe", 7)], { onRcptTo });
  expect((await up(0)).failures).toHaveLength(6);
  expect(mailboxesOf(mails)).toEqual(["zoe"]);
  expect(clock.ms).toBeLessThan(5 * 60_000);
});

test.each([
  ["onMailFrom", [550, "5.7.1 Not yours"], 1, /Check the sender/],
  ["onRcptTo", [553, "5.7.1 Sender address rejected: not owned by user"], 1, /Check the sender/],
  ["onRcptTo", [554, "5.7.1 Relay access denied"], 1, /u10 <.*u12 <.*does not relay to that domain/],
  ["onMailFrom", [421, "Down for maintenance"], 6, /421 Down for maintenance/],
])(
  "a server that at %s always answers %j is tried %d times, and the digest says who got no mail",
  async (step, reply, calls, error) => {
    const refusing = hook(() => reply);
    const { up, arrivals } = await job(crowd(3), { [step]: refusing });
    const { failures, unreached } = await up(0, {
      mail: { digestTo: reply[0] === 554 ? undefined : "it@example.com" },
    });
    expect([refusing.calls, failures, unreached.length]).toEqual([calls, [expect.stringMatching(error)], 3]);
    expect(arrivals().chat[0].slice(-3)).toEqual(crowd(3).map(({ name }) => `${name} 7 days unmailed`));
  },
);

test("a silent server is tried once", async () => {
  let connections = 0;
  const port = await listen(createServer(() => connections++));
  const { up, arrivals } = await job(crowd(3));
  expect(await up(0, { mail: { smtpUrl: `smtp://127.0.0.1:${port}?greetingTimeout=50` } })).toMatchObject({
    failures: [expect.stringMatching(/^3 of 3 mails were not sent.*Greeting never received.*Check the host and port/)],
    warnings: [expect.stringContaining("no mail yet")],
  });
  expect(connections).toBe(1);
  expect(arrivals().chat).toEqual([crowd(3).map(({ name }) => `${name} 7 days unmailed`)]);
  await up(0);
  expect(arrivals()).toEqual({ chat: [], mail: crowd(3).map(({ name }) => `${name} 7 days`) });
});

test("a mail at which a run stopped goes last in the next, in case it was the cause", async () => {
  const onRcptTo = hook(
    ({ address }) => address.startsWith("list") && [550, "5.7.1 Sender may not write to this list"],
  );
  const { up, mails } = await job([person("list", 3), person("amy", 7)], { onRcptTo });
  expect((await up(0)).unreached).toEqual(["amy notSent", "list notSent"]);
  expect((await up(0)).failures).toHaveLength(1);
  expect(mailboxesOf(mails)).toEqual(["amy"]);
});

test("a refused sign-in is tried once, and its error holds no password though the server echoes it", async () => {
  let attempts = 0;
  const onAuth = ({ password }, _, done) =>
    done(++attempts === 1 ? smtpError(454, `Not ${password}`) : null, { user: "iam" });
  const { up, mails, smtpUrl } = await job(crowd(2), { onAuth });
  const mail = { smtpUrl: `${smtpUrl.replace("//", "//iam:hunter%402@")}?requireTLS=false` };
  expect((await up(0, { mail })).failures).toEqual([expect.stringMatching(/454 Not \[hidden].*refused the sign-in/)]);
  expect(attempts).toBe(1);
  await up(0, { mail });
  expect(mails).toHaveLength(2);
});

/** A server that answers each command with what `answer` returns, or else agrees. */
async function scriptedServer(answer) {
  const port = await listen(
    createServer((socket) => {
      let isInData = false;
      socket.write("220 hello\r\n");
      createInterface(socket)
        .on("line", (line) => {
          if (isInData && line !== ".") return;
          isInData = line === "DATA";
          const reply = answer(line, socket) ?? (isInData ? "354 go on" : "250 ok");
          if (reply) socket.write(`${reply}\r\n`);
        })
        .on("error", () => {});
    }),
  );
  return `smtp://127.0.0.1:${port}`;
}

test.each([
  ["EHLO", "421 4.7.0 Try again later, closing connection. (EHLO)"],
  ["RCPT", "504 5.5.2 <[127.0.0.1]>: Helo command rejected: need fully-qualified hostname"],
])("a relay that refuses the greeting at %s gets an error whose remedy works", async (command, refusal) => {
  let greeting;
  const smtpUrl = await scriptedServer((line) => {
    if (line.startsWith("EHLO")) greeting = line;
    if (line.startsWith(command) && greeting !== "EHLO jobs.example.org") return refusal;
  });
  const { up, clock } = await job(crowd(2));
  const [failure] = (await up(0, { mail: { smtpUrl } })).failures;
  const [remedy] = /\?name=\S+/.exec(failure);
  expect(await up(0, { mail: { smtpUrl: smtpUrl + remedy } })).toMatchObject({ failures: [], unreached: [] });
  expect(clock.ms).toBe(0);
});

test("a relay with a self-signed certificate gets an error whose remedy works", async () => {
  const pem = execSync(
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=relay -keyout - -out -",
    { stdio: "pipe" },
  );
  const { up, smtpUrl } = await job(crowd(2), { disabledCommands: [], key: pem, cert: pem });
  expect((await up(0)).failures).toEqual([expect.stringMatching(/self.signed.*NODE_EXTRA_CA_CERTS.*\?ignoreTLS=true/)]);
  expect(await up(0, { mail: { smtpUrl: `${smtpUrl}?ignoreTLS=true` } })).toMatchObject({
    failures: [],
    unreached: [],
  });
});

test("a server that ends a session without a word gets the rest on a new one", async () => {
  let taken = 0;
  const smtpUrl = await scriptedServer((line, socket) => {
    if (line.startsWith("MAIL") && socket.hasTakenOne) return (socket.destroy(), "");
    if (line === ".") socket.hasTakenOne = ++taken;
  });
  const { up } = await job(crowd(3));
  expect([(await up(0, { mail: { smtpUrl } })).failures, taken]).toEqual([[], 3]);
});

test("a server that confirms a mail 30 s after it has taken it gets one mail", async () => {
  // A socket's timer cannot be faked, so every wait on a socket is a hundred times shorter here.
  const { setTimeout: setRealTimeout } = Socket.prototype;
  jest.spyOn(Socket.prototype, "setTimeout").mockImplementation(function (ms, ...rest) {
    return setRealTimeout.call(this, ms / 100, ...rest);
  });
  let taken = 0;
  const smtpUrl = await scriptedServer((line, socket) => {
    if (line !== ".") return undefined;
    taken++;
    setTimeout(() => socket.write("250 taken\r\n"), 30_000 / 100);
    return "";
  });
  const { up } = await job(crowd(1));
  const args = { mail: { smtpUrl }, chat: null };
  expect([(await up(0, args)).failures, (await up(0, args)).changed, taken]).toEqual([[], false, 1]);
});
