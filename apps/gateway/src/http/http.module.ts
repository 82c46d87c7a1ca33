import { Module } from '@nestjs/common';
import { APP_FILTER, DiscoveryModule } from '@nestjs/core';
import { ErrorFilter } from './error-filter';
import { Router } from './router';

@Module({
  imports: [DiscoveryModule],
  providers: [Router, { provide: APP_FILTER, useClass: ErrorFilter }],
  exports: [Router],
})
export class HttpModule {}
