// Drives an installed `emdis-bridge` as a user would, with only the mappings and examples that came with it.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { clearTimeout, setTimeout } from 'node:timers';
import { setTimeout as pause } from 'node:timers/promises';
import { parseEnv } from 'node:util';

const PATIENCE_MS = 90_000;

class Program {
  output = '';

  constructor(command, words, options) {
    this.child = spawn(command, words, options);
    this.closed = once(this.child, 'close');
    for (const stream of [this.child.stdout, this.child.stderr]) stream.on('data', (text) => (this.output += text));
  }

  async until(what, look) {
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await pause(100)) {
      const found = look();
      if (found) return found;
      if (this.child.exitCode !== null) break;
    }
    throw new Error(`Waited in vain for ${what}. The command printed:\n${this.output}`);
  }

  async stop() {
    this.child.kill('SIGTERM');
    const timer = setTimeout(() => this.child.kill('SIGKILL'), PATIENCE_MS);
    await this.closed.finally(() => clearTimeout(timer));
  }
}

function typingResult(inbox) {
  return readdirSync(inbox)
    .filter((name) => name.endsWith('.msg'))
    .map((name) => readFileSync(join(inbox, name), 'latin1'))
    .find((text) => text.includes('TYP_RES:'));
}

/** The gateway runs in the empty folder `cwd`, on its embedded Postgres. */
export async function carryRequest(command, PATH, cwd) {
  const installed = join(realpathSync(command), '../../..');
  for (const name of ['to_XB', 'from_XB']) mkdirSync(join(cwd, name));
  copyFileSync(join(installed, 'examples/typing-request.from-hub.msg'), join(cwd, 'to_XB/request.msg'));

  const sandbox = new Program(command, ['sandbox', '--port', '0'], { cwd, env: { PATH } });
  let gateway;
  try {
    await sandbox.until("the sandbox's settings", () => /^WMDA_.*\n/m.test(sandbox.output));
    const wmda = parseEnv(sandbox.output);
    const own = { BRIDGE_MAPPINGS_DIR: join(installed, 'mappings'), BRIDGE_SPOOL_DIR: cwd, BRIDGE_POLL_MS: '200' };
    gateway = new Program(command, ['serve'], { cwd, env: { PATH, PORT: '0', ...wmda, ...own } });

    const result = await gateway.until('the typing result', () => typingResult(join(cwd, 'from_XB')));
    assert.match(result, /REF_CODE = "XA27-0001"/);
    assert.match(result, /D_ID = "XB4711"/);
  } finally {
    await gateway?.stop();
    await sandbox.stop();
  }
  assert.equal(gateway.child.exitCode, 0, `The gateway did not stop cleanly on SIGTERM:\n${gateway.output}`);
}
