import { join } from "node:path";
import { readArguments } from "../../../cli/arguments";
import { COMMANDS } from "../../../cli/commands";
import { otcIam } from "../../support/cli";
import { fakeIam, tempFolder } from "../../support/resources";

const fileWith = (content) => join(tempFolder({ "review.yaml": content }), "review.yaml");
const read = (content, ...flags) => readArguments(["--config", fileWith(content), ...flags], COMMANDS.audit.schema);

test.each(["36500", "false"])("a flag under rules wins over extraRules.inactiveDays: %s in the file", async (value) => {
  const { env } = await fakeIam();
  const file = fileWith(`extraRules: { inactiveDays: ${value}, administrator: true }`);
  const { stdout } = await otcIam(env, "audit --rules.inactive-days 30 --format json --config", file);
  expect(JSON.parse(stdout).rules).toEqual({ inactiveDays: 30, administrator: true });
});

const FIRST = "exemptions:\n  - { name: amy, reason: Known }\n\n";

test.each([
  [
    `${FIRST}  - name: bea\n    reason: Known\n    rule: admin\n`,
    'line 6, the exemption for "bea": rule: unknown value "admin"',
  ],
  [
    `${FIRST}  - name: bea\n    rule: administrator\n`,
    'line 4, the exemption for "bea": reason: an exemption needs a reason',
  ],
  [
    `${FIRST}  - name: bea\n    reason: Known\n    untill: 2030-01-01\n`,
    'line 6, the exemption for "bea": unknown key "untill"',
  ],
  [`${FIRST}  - reason: Known\n`, "line 4: exemptions.1.name"],
  ["enabled: true\r\nrules:\r\n  inactiveDays: soon\r\n", "line 3: rules.inactiveDays"],
  ['{\n"enabled": true,\n"exemption": []\n}', 'line 3: unknown key "exemption"; did you mean "exemptions"?'],
])("a fault in %j is at %s", (content, place) => {
  expect(() => read(content)).toThrow(`review.yaml, ${place}`);
});

test("a file whose last exemption was deleted has none", () => {
  expect(read("exemptions:\n")).toEqual({ exemptions: [] });
});

test("a flag's fault is not blamed on the file, and a flag mends the file's", () => {
  expect(read("failOn: high", "--fail-on", "wrong")).toEqual({ failOn: "wrong" });
  expect(read("failOn: wrong", "--fail-on", "high")).toEqual({ failOn: "high" });
});
