import fc from "fast-check";
import { formatInstant, parseInstant, respell } from "../../../../provider/iam/time";

test("the tests run far from UTC", () => expect(new Date(0).getTimezoneOffset()).not.toBe(0));

test.each([
  "2026-03-04T05:06:07Z",
  "2026-03-04T05:06:07.000000Z",
  "2026-03-04T05:06:07.000000",
  "2026-03-04 05:06:07.0",
  "2026-03-04T06:06:07+01:00",
  "2026-03-04T00:36:07-0430",
  "2026-03-04T06:06:07+01",
])("%s is 05:06:07 UTC", (text) => {
  expect(parseInstant(text)).toBe(Date.UTC(2026, 2, 4, 5, 6, 7));
  expect(respell(text)).toBe("2026-03-04T05:06:07Z");
});

test("a bare date is midnight UTC, and seconds are optional", () => {
  expect(parseInstant("2028-02-29")).toBe(Date.UTC(2028, 1, 29));
  expect(parseInstant("2028-02-29T10:30+01:00")).toBe(Date.UTC(2028, 1, 29, 9, 30));
  expect(["2028-02-29", "2028-02-29T10:30+01"].map(respell)).toEqual(["2028-02-29T00:00:00Z", "2028-02-29T09:30:00Z"]);
});

test.each([
  "2026-02-30",
  "2100-02-29",
  "2026-13-01",
  "2026-00-10",
  "2026-01-01T24:00:00Z",
  "04/03/2026",
  "1772600767",
  "",
])("%j is no time", (text) => expect(parseInstant(text)).toBeNaN());

test("parsing and formatting agree with Date", () => {
  const dates = fc.date({ min: new Date("1900-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => {
      expect(parseInstant(date.toISOString())).toBe(date.getTime());
      expect(formatInstant(date.getTime())).toBe(date.toISOString().replace(/\.\d+/, ""));
    }),
    { numRuns: 2000 },
  );
});
