import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../support/until';
import { type Driver, SETTLING } from './driver';

const SCRIPT = `#!/bin/sh
cd "$ADAPTER_HOME/$2" || exit 9
while [ -e hang ]; do : > waiting; sleep 0.05; done
[ -e fail ] && exit 3
cp "$1" $$.msg && echo "$3 $$.msg" >> log
`;

export const adapter: Driver = {
  name: 'adapter',
  trouble: 'ADAPTER_FAILED',
  midDelivery: { ...SETTLING, worker: 'hub-delivery' },
  repeats: true,
  open(partner, firstNumber, home) {
    const path = (name: string) => join(home, partner, name);
    mkdirSync(path(''));
    writeFileSync(path('log'), '');
    writeFileSync(join(home, 'adapter'), SCRIPT, { mode: 0o755 });
    return {
      mapping: `transport: adapter\nfirstSpoolNumber: ${firstNumber}\n`,
      env: { BRIDGE_ADAPTER_COMMAND: join(home, 'adapter'), ADAPTER_HOME: home },
      collect: () =>
        [...readFileSync(path('log'), 'utf8').matchAll(/(\d+) (.+)\n/g)].map(([, number, name]) => ({
          number: Number(number),
          bytes: readFileSync(path(name!)),
        })),
      fail: () => writeFileSync(path('fail'), ''),
      hang() {
        writeFileSync(path('hang'), '');
        return until('the command to wait', () => existsSync(path('waiting')));
      },
      mend() {
        for (const name of ['fail', 'hang', 'waiting']) rmSync(path(name), { force: true });
      },
    };
  },
};
