import { Global, Module } from '@nestjs/common';
import { ReadTargets } from './read-targets';

@Global()
@Module({ providers: [ReadTargets], exports: [ReadTargets] })
export class ShardsModule {}
