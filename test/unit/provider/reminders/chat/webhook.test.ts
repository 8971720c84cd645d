import { text } from "node:stream/consumers";
import { Webhook } from "../../../../../provider/reminders/chat/webhook";
import { proxy, tlsServer } from "../../../../support/network";
import { fakeClock } from "../../../../support/reminders";
import { rawServer, succeed } from "../../../../support/resources";

const post = (url, words = "hello", clock = fakeClock()) => new Webhook(url, clock).post({ text: words });
const teams = (status) =>
  `Webhook message delivery failed with error: Microsoft Teams endpoint returned HTTP error ${status} with ContextId 1`;
const chatThatAnswers = (answer) =>
  rawServer(({ response, count }) => {
    const [status, body] = answer(count);
    response.writeHead(status, { "retry-after": "7", location: "/sign-in" }).end(body);
  });

test.each([
  [429, ""],
  [200, teams(429)],
])("a chat that answers %d %s is asked again after the wait that it names", async (...throttled) => {
  const chat = await chatThatAnswers((count) => (count === 1 ? throttled : [202, ""]));
  const clock = fakeClock();
  await post(`${chat.authUrl}/hook?sig=a%2Fb`, "hello", clock);
  expect([chat.requests, clock.ms]).toMatchObject([[{}, { path: "/hook", query: { sig: "a/b" } }], 7000]);
});

test.each([
  [302, "", 302],
  [200, teams(429), 429],
  [200, teams(413), 413],
])("a chat that keeps answering %d %s has not received the post", async (status, body, reported) => {
  const chat = await chatThatAnswers(() => [status, body]);
  await expect(post(chat.authUrl)).rejects.toThrow(`The webhook answered ${reported}`);
});

test("a chat that echoes a post has received it, whatever the text says", async () => {
  const chat = await rawServer(async ({ request }) => JSON.parse(await text(request)));
  await post(chat.authUrl, teams(429));
  expect(chat.requests).toHaveLength(1);
});

test("a post goes through HTTPS_PROXY", async () => {
  const [chat, { address, tunnels }] = await Promise.all([tlsServer(), proxy()]);
  // Only a new process reads NODE_EXTRA_CA_CERTS.
  const module = JSON.stringify(require.resolve("../../../../../dist/provider/reminders/chat/webhook.js"));
  const program = `new (require(${module}).Webhook)("https://127.0.0.1:${chat.port}/hook").post({})`;
  const env = { ...process.env, HTTPS_PROXY: address, NODE_EXTRA_CA_CERTS: chat.paths.cacertFile };
  await succeed("node", ["--eval", program], { env });
  expect(tunnels).toMatchObject([{ host: `127.0.0.1:${chat.port}` }]);
});

test("a failure names its cause and its remedy, and not the URL", async () => {
  const url = `https://127.0.0.1:${(await tlsServer()).port}/secret-hook`;
  await expect(post(url)).rejects.toThrow(/^(?!.*secret).*(SELF_SIGNED|UNABLE_TO_VERIFY).*NODE_EXTRA_CA_CERTS/);
  const hangsUp = await rawServer(({ request }) => void request.destroy());
  await expect(post(`${hangsUp.authUrl}/secret-hook`)).rejects.toThrow(/^(?!.*secret).*closed.*Check webhookUrl/);
  process.env.HTTPS_PROXY = (await proxy({ onConnect: (socket) => socket.end("HTTP/1.1 407 No\r\n\r\n") })).address;
  await expect(post(url)).rejects.toThrow(/^(?!.*secret).*proxy.*407.*Check HTTPS_PROXY, its credentials/);
});
