import { runbookParts } from './runbook';

test('a remedy has at most three sentences', () => {
  const remedies = runbookParts().flatMap((part) => part.split('**Do:** ').slice(1));
  expect(remedies.length).toBeGreaterThan(0);
  expect(remedies.filter((remedy) => remedy.split(/\. /).length > 3)).toEqual([]);
});
