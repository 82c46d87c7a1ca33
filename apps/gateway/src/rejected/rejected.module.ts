import { Module } from '@nestjs/common';
import { RejectedController } from './rejected.controller';

@Module({ controllers: [RejectedController] })
export class RejectedModule {}
