import { Module } from '@nestjs/common';
import { ChangeFeeds } from './change-feeds';
import { ChangesController } from './changes.controller';
import { OpenFeeds } from './open-feeds';

@Module({ controllers: [ChangesController], providers: [ChangeFeeds, OpenFeeds] })
export class ChangesModule {}
