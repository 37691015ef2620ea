import { FormData } from 'undici';
import type { Profile } from '../../config/profile';
import type { Api } from './api';

/** WMDA's Data Manager, which takes inventory files. */
export class UploadClient {
  constructor(
    private readonly api: Api,
    private readonly profile: Pick<Profile, 'uploadPath' | 'uploadField'>,
  ) {}

  /** Throws a `WmdaFault` when it fails. */
  async upload(fileName: string, bytes: Buffer): Promise<void> {
    const form = new FormData();
    form.set(this.profile.uploadField, new Blob([new Uint8Array(bytes)]), fileName);
    await this.api.postForm(this.profile.uploadPath, form);
  }
}
