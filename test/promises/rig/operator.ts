import type { Api, Reply } from '../../support/api';
import type { Program } from '../../support/program';
import { until } from '../../support/until';
import type { Pair } from './ids';

/** Works as the manual says, by the API and the commands. */
export class Operator {
  constructor(
    private readonly api: Api,
    private readonly launch: (words: string[]) => Program,
  ) {}

  /** Waits for a journal entry that has those values. */
  async finds(values: Record<string, string>): Promise<any> {
    let entries: any[] = [];
    const fits = (entry: any) => Object.entries(values).every(([name, value]) => entry[name] === value);
    const brief = ({ queue, type, patient, state, code }: any) => [queue, type, patient, state, code].join(' ');
    return until(
      () => `${JSON.stringify(values)} in the journal, which has:\n${entries.map(brief).join('\n')}`,
      async () => (entries = await this.api.messages()).find(fits),
    );
  }

  retry({ id }: { id: string }): Promise<Reply> {
    return this.post(`messages/${id}/retry`, {});
  }

  discard({ id }: { id: string }): Promise<Reply> {
    return this.post(`messages/${id}/discard`, { reason: 'The hub sends it again' });
  }

  async linkDonor({ D_ID, D_GRID }: Pair): Promise<void> {
    const { code, output } = await this.run('messages', 'link-donor', D_ID, D_GRID);
    if (code !== 0) throw new Error(`link-donor failed:\n${output}`);
  }

  /** Imports, and fails on any finding. */
  async import(path: string): Promise<void> {
    const { code, output } = await this.run('import', path);
    if (code !== 0) throw new Error(`The import failed:\n${output}`);
  }

  async run(...words: string[]): Promise<{ code: number | null; output: string }> {
    const program = this.launch(words);
    return { code: await program.exited, output: program.output };
  }

  private post(route: string, body: object): Promise<Reply> {
    return this.api.call('POST', `/api/v1/${route}`, JSON.stringify(body), { 'content-type': 'application/json' });
  }
}
