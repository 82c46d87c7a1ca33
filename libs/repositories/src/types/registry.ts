import type { RepositoryType } from '../repository-type';
import { AZURE } from './azure/azure';
import { FS } from './fs';
import { GCS } from './gcs/gcs';
import { HDFS } from './hdfs/hdfs';
import { S3 } from './s3/s3';
import { READ_ONLY_URL } from './url/url';

export const REPOSITORY_TYPES = new Map<string, RepositoryType>([
  ['fs', FS],
  ['url', READ_ONLY_URL],
  ['s3', S3],
  ['azure', AZURE],
  ['gcs', GCS],
  ['hdfs', HDFS],
]);
