import { Module } from '@nestjs/common';
import { AnalyzeController } from './analyze.controller';

@Module({ controllers: [AnalyzeController] })
export class AnalysisModule {}
