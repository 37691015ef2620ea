import { Module } from '@nestjs/common';
import { WmdaModule } from '../wmda/wmda.module';
import { MatchLists } from './match-lists';

@Module({
  imports: [WmdaModule],
  providers: [MatchLists],
})
export class MatchListsModule {}
