import type { Batch } from '../../directory/formats/batch.js';
import { complain } from '../output.js';

export function tellRemarks(name: string, { understood, skipped, warnings }: Omit<Batch, 'contacts'>): void {
  complain(`${name}: ${understood}`);
  for (const { line, reason } of skipped) complain(`Line ${line} was not used: ${reason}`);
  for (const { line, reason } of warnings) complain(`Line ${line}: ${reason}`);
}
