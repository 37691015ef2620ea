import { Failure } from '../../common/failure';
import { localSchema } from '../../config/mapping';

export interface InitOptions {
  hubCode?: string;
  ion?: string;
  partner?: string[];
  sandbox?: boolean;
  sandboxPort?: number;
  port: number;
  spoolDir?: string;
}

export interface Registry {
  hubCode: string;
  ion: number;
}

export interface Answers {
  local: Registry;
  partners: Registry[];
  /** Unset for a set-up that is meant for WMDA. */
  sandboxPort?: number;
}

const SANDBOX_PORT = 3100;
const { hubCode, ion } = localSchema.shape;
const wordsOf = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);

const codeFault = (text = ''): string | undefined => hubCode.safeParse(text).error?.issues[0]?.message;
const ionFault = (text = ''): string | undefined =>
  /^[1-9]\d{3}$/.test(text.trim()) ? undefined : 'Write the ION as four digits, such as 9991.';

function partnersFault(text = ''): string | undefined {
  const isSound = ([code, number, more]: string[]): boolean => !codeFault(code) && !ionFault(number) && !more;
  const pairs = wordsOf(text).map((word) => word.split(':'));
  return pairs.length > 0 && pairs.every(isSound) ? undefined : 'Write each as hub code and ION, such as XB:9992.';
}

const QUESTIONS = {
  '--hub-code': ["Your registry's EMDIS hub code, such as XA", codeFault],
  '--ion': ["Your registry's ION, such as 9991", ionFault],
  '--partner': ['Your partners, as hub code and ION, such as XB:9992 XC:9993', partnersFault],
} as const;

type Flag = keyof typeof QUESTIONS;

async function answered<Value>(asking: Promise<Value | symbol>): Promise<Value> {
  const value = await asking;
  if (typeof value === 'symbol') throw new Failure('INTERRUPTED', 'Nothing was written.');
  return value;
}

const registryOf = ([code, number]: string[]): Registry => ({ hubCode: hubCode.parse(code), ion: ion.parse(number) });

/** Takes the flags, and on a terminal asks for those that are missing. `misuse` ends the command. */
export async function collectAnswers(options: InitOptions, misuse: (cause: string) => never): Promise<Answers> {
  const given = { '--hub-code': options.hubCode, '--ion': options.ion, '--partner': options.partner?.join(' ') };
  const flags = Object.keys(QUESTIONS) as Flag[];
  const missing = flags.filter((flag) => given[flag] === undefined);
  for (const flag of flags.filter((one) => !missing.includes(one))) {
    const fault = QUESTIONS[flag][1](given[flag]);
    if (fault) misuse(`${flag}: ${fault}`);
  }
  let rehearses = options.sandbox || options.sandboxPort !== undefined;
  if (missing.length > 0) {
    if (!process.stdin.isTTY) misuse(`give ${missing.join(', ')}, or run the command on a terminal`);
    const { confirm, text } = await import('@clack/prompts');
    for (const flag of missing) {
      const [message, validate] = QUESTIONS[flag];
      given[flag] = await answered(text({ message, validate }));
    }
    rehearses ||= await answered(confirm({ message: 'Is this a rehearsal with the sandbox, in place of WMDA?' }));
  }
  const local = registryOf([given['--hub-code'] ?? '', given['--ion'] ?? '']);
  const partners = wordsOf(given['--partner'] ?? '').map((word) => registryOf(word.split(':')));
  for (const key of ['hubCode', 'ion'] as const) {
    const names = [local, ...partners].map((registry) => registry[key]);
    const twice = names.find((name, at) => names.indexOf(name) !== at);
    if (twice) misuse(`${twice} is given for two registries`);
  }
  return { local, partners, sandboxPort: rehearses ? (options.sandboxPort ?? SANDBOX_PORT) : undefined };
}
