import fc from "fast-check";
import { columns, table } from "../../../cli/layout";
import { renderJson } from "../../../cli/terminal";

const letters = (text) => [...text.replace(/\s/g, "")].sort().join("");

test("columns fit the screen and lose no letter, and in a pipe each row is one line", () => {
  const cell = fc.array(fc.constantFrom("a", "word ", "山", "😀", "x".repeat(30))).map((parts) => parts.join(""));
  fc.assert(
    fc.property(
      fc.array(fc.tuple(cell, cell, cell), { minLength: 1 }),
      fc.integer({ min: 20, max: 120 }),
      (rows, width) => {
        const text = columns(rows, width);
        for (const line of text.split("\n")) expect(line.replaceAll("山", "..").length).toBeLessThanOrEqual(width);
        expect(letters(text)).toBe(letters(rows.flat().join("")));
        expect(columns(rows, Infinity).split("\n")).toHaveLength(rows.length);
      },
    ),
  );
});

test("a long cell wraps at its spaces, and too many columns become paragraphs", () => {
  const layOut = (width) => table(["NAME", "WHY"], [["amy", "Is a member of the group admin"]], width).split("\n");
  expect(layOut(30)).toEqual(["NAME  WHY", "amy   Is a member of the group", "      admin"]);
  expect(layOut(20)).toEqual(["NAME  amy", "WHY   Is a member of", "      the group", "      admin"]);
});

test("JSON is ASCII on Windows, whose PowerShell would garble other letters", () => {
  expect(renderJson("Zoë 😀", "win32")).toBe('"Zo\\u00eb \\ud83d\\ude00"\n');
  expect(renderJson("Zoë 😀", "linux")).toBe('"Zoë 😀"\n');
});
