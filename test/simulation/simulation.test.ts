import { join } from 'node:path';
import { ROOT } from '../support/program';
import { playBatch } from './batch';
import { account, findingsIn } from './report';

test('200 random conversations keep the ten promises', async () => {
  const scripts = Array.from({ length: 200 }, (_, index) => ({ seed: index + 1 }));
  const played = await playBatch(scripts, { program: join(ROOT, 'dist/cli/main.js'), withMishaps: true });
  expect(findingsIn(played, 1).map(account).join('\n')).toBe('');
  expect(played.some(({ story }) => story.some(({ words }) => words.includes('is damaged')))).toBe(true);
}, 1_200_000);
