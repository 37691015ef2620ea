import { spawnSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onCleanUp, tempFolder } from '../support/cleanup';

/** Real GnuPG with a home and a key of its own. `cleanUp` stops that home's agent. */
export class Gpg {
  private readonly home = tempFolder();

  /** `key` has the lines of GnuPG's unattended key generation. */
  constructor(
    readonly address: string,
    key: string[],
    private readonly options: string[] = [],
    private readonly passphrase = '',
  ) {
    chmodSync(this.home, 0o700);
    onCleanUp(() => spawnSync('gpgconf', ['--homedir', this.home, '--kill', 'gpg-agent']));
    const protection = passphrase ? `Passphrase: ${passphrase}` : '%no-protection';
    this.run(['--gen-key'], [...key, `Name-Email: ${address}`, protection, '%commit\n'].join('\n'));
  }

  run(args: string[], input: Buffer | string = ''): { output: Buffer; status: string } {
    const usual = ['--homedir', this.home, '--batch', '--disable-dirmngr', '--status-fd=2', '--trust-model=always'];
    const secret = ['--pinentry-mode=loopback', `--passphrase=${this.passphrase}`];
    const result = spawnSync('gpg', [...usual, ...secret, ...this.options, ...args], { input, maxBuffer: 2 ** 26 });
    if (result.status !== 0) throw new Error(`gpg ${args.join(' ')}: ${result.error ?? result.stderr}`);
    return { output: result.stdout, status: result.stderr.toString() };
  }

  exported(what: '--export' | '--export-secret-keys'): string {
    const file = join(this.home, `${what.slice(2)}.asc`);
    writeFileSync(file, this.run(['--armor', what, this.address]).output);
    return file;
  }
}
