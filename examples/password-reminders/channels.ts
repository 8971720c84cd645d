// Pulumi copies these functions into the provider's process and the state, so they load their modules when called.
import type { ChatMessage, MailMessage } from "./messages";

const TIMEOUT_MS = 20_000;

export async function sendMail({ from, to, subject, text }: MailMessage, smtpUrl = ""): Promise<void> {
  // A parser's own error may quote the URL, which is a secret.
  if (!/^smtps?:\/\//.test(smtpUrl) || !URL.canParse(smtpUrl)) {
    throw new Error("The config key smtpUrl is no smtp:// or smtps:// URL. Percent-encode its user and password.");
  }
  const { createTransport } = require("nodemailer") as typeof import("nodemailer");
  const transport = createTransport({
    url: smtpUrl,
    // A password never travels in clear.
    requireTLS: new URL(smtpUrl).password !== "",
    connectionTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  // The header keeps out-of-office replies away.
  await transport
    .sendMail({ from, to, subject, text, headers: { "Auto-Submitted": "auto-generated" } })
    .catch((error: Error) => {
      const cause = error.message.replace(/[\p{C}<]+/gu, " ");
      throw new Error(
        `The mail to ${to} failed (${cause}). Check that address and the config keys smtpUrl and mailFrom.`,
      );
    });
}

export async function postToChat({ text }: ChatMessage, webhookUrl?: string): Promise<void> {
  if (!webhookUrl) return console.log(text);
  let response = await post(webhookUrl, text);
  // Chats take about a message a second, and say how long to wait.
  for (let retries = 0; response?.status === 429 && retries < 3; retries++) {
    const seconds = Math.min(Number(response.headers.get("retry-after")) || 1, 60);
    await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
    response = await post(webhookUrl, text);
  }
  if (!response?.ok) {
    throw new Error(`The webhook answered ${response?.status ?? "nothing"}. Check the config key webhookUrl.`);
  }
}

/** Undefined if no reply came, since fetch's own error may quote the URL, which is a secret. */
function post(url: string, text: string): Promise<Response | undefined> {
  return fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ text }),
    // A redirect to a sign-in page would pass for a delivery.
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => undefined);
}
