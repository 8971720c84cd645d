// Each input is so long that quadratic work on it would not end. It runs in a process of its own, which the test can leave.
import { text } from "../../../../provider/report/csv-cell";
import { ROOT } from "../../../../scripts/tools/machine";
import { succeed } from "../../../support/resources";

test.each([
  [
    "many findings of one user",
    `const findings = Array(200_000).fill({ rule: "mfaMissing", userId: "1", userName: "amy", message: "Found" });
     require("./dist/sdk").renderReport({ users: [{ id: "1", name: "amy" }], findings }, "markdown").match(/Found/g).length`,
    200_000,
  ],
  [
    "a long run of line breaks",
    `require("./dist/provider/report/csv-cell").text("\\n".repeat(1e6) + "x").length`,
    1e6 + 1,
  ],
  [
    "a long run of combining marks",
    `require("./dist/cli/layout").wrap("a" + "\\u0301".repeat(1e6) + "bcd", 2).length`,
    2,
  ],
])("%s can be rendered", async (_, code, expected) => {
  expect(Number((await succeed("node", ["-p", code], { cwd: ROOT })).stdout)).toBe(expected);
});

test("each line break before a formula gets its apostrophe, the first too", () => {
  expect(text('\n\n "=1;x;-2')).toBe(`'\n'\n' "=1;x;'-2`);
});
