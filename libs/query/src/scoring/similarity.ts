import type { Similarity } from '#mapping';
import { decodeNorm, type FieldStatistics } from '#segments';
import { explanation } from '../explanation';
import type { Explanation } from '../query';

export const DEFAULT_SIMILARITY = { type: 'BM25', k1: 1.2, b: 0.75 } as const;

/** What is the same for all rows of one term or phrase. */
export interface TermStatistics {
  field: FieldStatistics;
  /** For each term, the visible rows that hold it. */
  rowCounts: number[];
}

export interface Scorer {
  /** No score is above it. */
  readonly ceiling: number;
  /** Where length counts: for each norm, what the frequency is multiplied by. The score rises with the product. */
  readonly inverseNorms?: Float32Array;
  /** Without `frequencies` each is 1, and without `norms` (which go by row) each length is 1. */
  score(rows: Int32Array, frequencies?: Int32Array | Float32Array, norms?: Uint8Array): Float32Array;
  explain(frequency: number, norm?: number): Explanation;
}

const float = Math.fround;
const NORM_OF_ONE_TERM = 1;
const LENGTH_OF_NORM = Float32Array.from({ length: 256 }, (_, norm) => decodeNorm(norm));

export function scorerOf(similarity: Similarity, boost: number, statistics: TermStatistics): Scorer {
  if (similarity.type === 'BM25')
    return new Bm25(float(similarity.k1), float(similarity.b), boost, statistics);
  return {
    ceiling: boost,
    score: (rows) => new Float32Array(rows.length).fill(boost),
    explain: () => explanation(boost, 'the boost, as the similarity is boolean'),
  };
}

/** BM25 in Lucene's steps, each rounded to float32, so that scores and their ties are those of OpenSearch. */
class Bm25 implements Scorer {
  readonly ceiling: number;
  readonly inverseNorms = new Float32Array(256);
  private readonly idf: number;
  private readonly averageLength: number;

  constructor(
    private readonly k1: number,
    private readonly b: number,
    private readonly boost: number,
    private readonly statistics: TermStatistics,
  ) {
    this.idf = float(statistics.rowCounts.reduce((sum, count) => sum + this.idfOf(count), 0));
    this.ceiling = float(boost * this.idf);
    this.averageLength = float(statistics.field.tokenCount / statistics.field.rowCount);
    for (let norm = 0; norm < 256; norm++) {
      const lengthPart = float(float(b * LENGTH_OF_NORM[norm]) / this.averageLength);
      this.inverseNorms[norm] = 1 / float(k1 * float(float(1 - b) + lengthPart));
    }
  }

  score(rows: Int32Array, frequencies?: Int32Array | Float32Array, norms?: Uint8Array): Float32Array {
    const { ceiling: weight, inverseNorms } = this;
    const scores = new Float32Array(rows.length);
    for (let i = 0; i < rows.length; i++) {
      const frequency = frequencies === undefined ? 1 : frequencies[i];
      const inverseNorm = inverseNorms[norms === undefined ? NORM_OF_ONE_TERM : norms[rows[i]]];
      scores[i] = weight - Math.fround(weight / Math.fround(1 + Math.fround(frequency * inverseNorm)));
    }
    return scores;
  }

  explain(frequency: number, norm = NORM_OF_ONE_TERM): Explanation {
    const [score] = this.score(Int32Array.of(0), Float32Array.of(frequency), Uint8Array.of(norm));
    const tf = explanation(
      1 - 1 / (1 + frequency * this.inverseNorms[norm]),
      'tf, computed as freq / (freq + k1 * (1 - b + b * dl / avgdl)) from:',
      [
        explanation(frequency, 'freq, occurrences in the field'),
        explanation(this.k1, 'k1, how soon a term saturates'),
        explanation(this.b, 'b, how much length counts'),
        explanation(LENGTH_OF_NORM[norm], 'dl, length of the field'),
        explanation(this.averageLength, 'avgdl, average length of the field'),
      ],
    );
    const boost = this.boost === 1 ? [] : [explanation(this.boost, 'boost')];
    return explanation(score, 'score, computed as boost * idf * tf from:', [...boost, this.explainIdf(), tf]);
  }

  private idfOf(count: number): number {
    return float(Math.log(1 + (this.statistics.field.rowCount - count + 0.5) / (count + 0.5)));
  }

  private explainIdf(): Explanation {
    const terms = this.statistics.rowCounts.map((count) =>
      explanation(this.idfOf(count), 'idf, computed as log(1 + (N - n + 0.5) / (n + 0.5)) from:', [
        explanation(count, 'n, documents with the term'),
        explanation(this.statistics.field.rowCount, 'N, documents with the field'),
      ]),
    );
    return terms.length === 1 ? terms[0] : explanation(this.idf, 'idf, sum of:', terms);
  }
}
