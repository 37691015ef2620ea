import { resolve } from 'node:path';
import type { Mistake } from '../config/config-error';
import { unknownVariables } from '../config/settings';
import { notInEnvironment, readSettingsFile } from '../config/settings/settings-file';

let namesInFile: string[] = [];

/** Adds the settings file's values to the environment, where every command then finds them. */
export function applySettingsFile(file: string): void {
  const values = readSettingsFile(resolve(file));
  namesInFile = Object.keys(values);
  Object.assign(process.env, notInEnvironment(values, process.env), { BRIDGE_CONFIG: resolve(file) });
}

export const unknownSettings = (): Mistake[] => unknownVariables(process.env, namesInFile);
