import { Choice, Flag, List, Text } from './fields';

/** The parameters that every route takes. */
export class CommonParameters {
  @Flag() pretty?: boolean;
  /** Asks for sizes and times in words, beside the numbers. A route that has such numbers reads it. */
  @Flag() human?: boolean;
  @Flag() error_trace?: boolean;
  @List() filter_path?: string[];
  /** Text is for the routes that have a text form. The others answer in JSON. */
  @Choice(['json', 'yaml', 'text', 'txt']) format?: 'json' | 'yaml' | 'text' | 'txt';
  /** The body, for clients that cannot send one with GET. */
  @Text() source?: string;
  @Text() source_content_type?: string;
}
