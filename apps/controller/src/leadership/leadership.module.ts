import { Global, Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { Election } from './election';
import { Leadership } from './leadership';

@Global()
@Module({ imports: [CommandsModule], providers: [Election, Leadership], exports: [Leadership] })
export class LeadershipModule {}
