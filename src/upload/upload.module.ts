import { Module } from '@nestjs/common';
import { Uploader } from './uploader';

@Module({
  providers: [Uploader],
})
export class UploadModule {}
