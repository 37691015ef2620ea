import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { SpoolIntake } from '../../src/hub/spool/spool-intake';
import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { Rig, type Setup } from './rig';

/** Gives each test of a file its own database and `to_XB`. */
export function useSpool() {
  const spool = {
    rig: undefined as unknown as Rig,
    file: (name: string) => spool.rig.path('to_XB', name),
    start: (setup?: Setup) => spool.rig.start((runtime) => runtime.get(SpoolIntake), setup),
    kept: () => readdirSync(spool.rig.path('.taken', 'to_XB')),
    taken: (name: string) => until(`${name} to be taken`, () => !existsSync(spool.file(name))),
    async expectJournal(expected: string[]) {
      await until('the journal', async () => (await spool.rig.journal()).length >= expected.length);
      expect(await spool.rig.journal()).toEqual(expected);
    },
  };
  beforeEach(async () => {
    spool.rig = await Rig.create();
    mkdirSync(spool.rig.path('to_XB'));
  });
  afterEach(async () => {
    jest.restoreAllMocks();
    await cleanUp();
  });
  return spool;
}
