import fc from "fast-check";
import { stageAt } from "../../../../provider/reminders/stages";

test.each([
  [15, undefined],
  [14.99, 14],
  [8, 14],
  [7.99, 7],
  [2, 7],
  [1.99, 1],
  [0.01, 1],
  [0, 0],
  [-30, 0],
  [-30.01, undefined],
])("with %d days left the stage is %s", (daysLeft, stage) => {
  expect(stageAt(daysLeft, [7, 14, 1, 0])).toBe(stage);
});

test("a daily run at any time of day reaches every stage, with at least its days of notice", () => {
  const days = fc.uniqueArray(fc.integer({ min: 1, max: 20 }), { minLength: 1 });
  fc.assert(
    fc.property(days, fc.integer({ min: 0, max: 1439 }), (stages, minute) => {
      const runs = Array.from({ length: 25 }, (_, run) => 24 - run + minute / 1440);
      for (const stage of stages) {
        expect(runs.find((daysLeft) => stageAt(daysLeft, stages) === stage)).toBeGreaterThanOrEqual(stage);
      }
    }),
  );
});
