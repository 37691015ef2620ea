import { rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { exists, makeSharedFolder, spoolFailure, syncFolder } from '../common/files';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { Api } from '../wmda/client/api';
import { Http } from '../wmda/client/http';
import { UploadClient } from '../wmda/client/upload-client';

/** Where DIFF files go. */
export interface Target {
  /** How long after its start a file may still arrive. */
  longestMs: number;
  /** Whether an earlier file of that name is still there. */
  isOccupied(name: string): Promise<boolean>;
  put(name: string, bytes: Buffer): Promise<void>;
  close(): Promise<void>;
}

function unusable(error: unknown): never {
  throw spoolFailure(error, 'UPLOAD_FOLDER_UNUSABLE', 'BRIDGE_UPLOAD_DIR cannot be written to');
}

/** Only the lead writes here, so a name that was free stays free. */
function folderTarget(folder: string): Target {
  const write = async (name: string, bytes: Buffer): Promise<void> => {
    const part = join(folder, '.diff.part');
    await makeSharedFolder(folder);
    await writeFile(part, bytes, { flush: true });
    await rename(part, join(folder, name));
    await syncFolder(folder);
  };
  return {
    longestMs: 0,
    isOccupied: (name) => exists(join(folder, name)).catch(unusable),
    put: (name, bytes) => write(name, bytes).catch(unusable),
    close: () => Promise.resolve(),
  };
}

/** A login and the call, and both again after a 401. */
const MOST_CALLS = 4;

export function targetOf(settings: Settings, mappings: Mappings): Target {
  if (settings.BRIDGE_UPLOAD_DIR) return folderTarget(settings.BRIDGE_UPLOAD_DIR);
  const http = new Http(settings);
  const client = new UploadClient(new Api(http, settings, 'UPLOAD'), mappings.profile);
  return {
    longestMs: MOST_CALLS * settings.WMDA_TIMEOUT_MS,
    isOccupied: () => Promise.resolve(false),
    put: (name, bytes) => client.upload(name, bytes),
    close: () => http.close(),
  };
}
