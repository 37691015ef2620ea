import type { Json } from '../../common/json';
import type { Mappings } from '../../config/mapping';
import { choicesFor } from '../../config/partners';
import { readFml, type Statement } from '../../emdis';
import { describeFault } from '../../translation/sources/source';
import type { Case } from './case-file';
import { compareFields, compareWhole } from './compare';
import type { Output, Report } from './conversation';
import { type Input, isJson } from './input';
import { FileFault, readJson } from './json-file';
import { headline } from './show';

type Expected = Omit<Case['expect'][number], 'file'> & { file?: Input };

interface Message {
  /** The one that is shown comes first. */
  names: string[];
  content: Json;
}

function statementsOf(bytes: Buffer, charset?: string): Statement[] {
  return [...readFml(bytes, { charset })].map(({ statement, fault, line }) => {
    if (statement && !fault) return statement;
    throw new FileFault('FML_SYNTAX', fault ? describeFault(fault) : 'It is no statement', fault?.line ?? line);
  });
}

function hubStatements(outputs: readonly Output[]): Statement[] {
  return outputs.flatMap((output) => (output.to === 'hub' ? statementsOf(Buffer.from(output.fml)) : []));
}

function messagesOf(output: Output): Message[] {
  if (output.to === 'wmda') return [{ names: [output.path, output.type], content: output.body }];
  if (output.to === 'emdis') {
    const statements = statementsOf(Buffer.from(output.fml));
    return statements.map(({ type, fields }) => ({ names: [`emdis:${type}`], content: fields }));
  }
  return hubStatements([output]).map(({ type, fields }) => ({ names: [type], content: fields }));
}

function compareFml({ bytes }: Input, outputs: readonly Output[], mappings: Mappings): string[] {
  const from = outputs.find(({ to }) => to === 'hub')?.partner;
  const { charset } = choicesFor(mappings, from);
  const [wanted, found] = [statementsOf(bytes, charset), hubStatements(outputs)];
  const [wantedTypes, foundTypes] = [wanted, found].map((all) => all.map(({ type }) => type).join(', ') || 'nothing');
  if (wantedTypes !== foundTypes) return [`expected the hub to get ${wantedTypes}, found ${foundTypes}`];
  return wanted.flatMap(({ type, fields }, at) =>
    compareWhole(fields, found[at]?.fields ?? {}).map((line) => `${type} (statement ${at + 1}) ${line}`),
  );
}

/** Each expectation takes the next message of its name. */
export function compareOutputs(expected: readonly Expected[], outputs: Output[], mappings: Mappings): string[] {
  const all = outputs.flatMap(messagesOf);
  const left = [...all];

  function compare({ message, file, fields, absent }: Expected): string[] {
    const fml = file && !isJson(file) ? compareFml(file, outputs, mappings) : undefined;
    if (!message) return fml ?? [`${file?.file}: name the message that this JSON is the body of`];
    const at = left.findIndex(({ names }) => names.some((name) => name.toLowerCase() === message.toLowerCase()));
    const [found] = at < 0 ? [] : left.splice(at, 1);
    if (!found) return [`expected ${message}, found ${all.map(({ names }) => names[0]).join(', ') || 'nothing'}`];
    const whole = file && !fml ? compareWhole(readJson(file.bytes), found.content) : [];
    const lines = [...whole, ...compareFields(fields, absent, found.content)];
    return [...(fml ?? []), ...lines.map((line) => `${message} ${line}`)];
  }

  return expected.flatMap((one) => {
    try {
      return compare(one);
    } catch (fault) {
      if (!(fault instanceof FileFault)) throw fault;
      return `${one.file?.file}:${fault.line}: ${fault.cause}`;
    }
  });
}

/** A message that stops unexpectedly is a difference too. */
export function compareStops(stops: Case['stops'], reports: readonly Report[]): string[] {
  const left = reports.filter(({ state }) => state !== 'done');
  const missing = stops.flatMap(({ state, code, field }) => {
    const names = (cause = ''): boolean =>
      !field ||
      cause
        .toLowerCase()
        .split(/[^\w.]+/)
        .includes(field.toLowerCase());
    const at = left.findIndex((report) => report.state === state && report.code === code && names(report.cause));
    if (at < 0) return `expected a message ${state} with ${code}${field ? ` for ${field}` : ''}, found none`;
    left.splice(at, 1);
    return [];
  });
  return [...missing, ...left.map(headline)];
}
