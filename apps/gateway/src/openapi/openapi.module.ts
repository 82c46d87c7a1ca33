import { Module } from '@nestjs/common';
import { HttpModule } from '../http/http.module';
import { OpenApiController } from './openapi.controller';

@Module({ imports: [HttpModule], controllers: [OpenApiController] })
export class OpenApiModule {}
