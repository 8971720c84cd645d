import { runQuietly } from "../../../../scripts/tools/quiet-step";

function step(isTTY = false) {
  const output = { isTTY, text: "", write: (text) => (output.text += text) };
  return { title: "Building", output };
}
const script = (code) => ["-e", `console.log("fetched a"); console.error("fetched b"); process.exitCode = ${code}`];

test.each([
  ["a pipe", false, /^Building… done after \d+ s\n$/],
  ["a terminal", true, /^Building… (\rBuilding… \d+ s)*\rBuilding… done after \d+ s\n$/],
])("a step that works shows one line and no log, in %s", async (_, isTTY, line) => {
  const options = step(isTTY);
  await runQuietly(process.execPath, script(0), options);
  expect(options.output.text).toMatch(line);
});

test("a step that fails gives its whole log", async () => {
  const { message } = await runQuietly(process.execPath, script(1), step()).catch((error) => error);
  expect(message.split("\n").slice(0, 2).sort()).toEqual(["fetched a", "fetched b"]);
});

test("a command that is missing is named", async () => {
  await expect(runQuietly("no-such-command", [], step())).rejects.toThrow(/no-such-command ENOENT/);
});
