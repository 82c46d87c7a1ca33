export const CLUSTER_NAME = 'annal';

/** The release of OpenSearch whose API Annal speaks. Clients choose their behaviour by it. */
export const COMPATIBLE_VERSION = {
  number: '3.9.0',
  /** The same, as it stands in `index.version.created`. */
  id: '137307827',
  /** The Lucene release of that OpenSearch, whose analysis and scoring Annal follows. */
  lucene: '10.5.1',
};
