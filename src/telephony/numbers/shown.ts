/** Without the "=" that makes digits such as 110 an extension. */
export const unmarked = (number: string): string => number.replace(/^=/, '');

/** A number as it shows when its owner calls: unmarked, and without the tones that follow it. */
export const shownNumber = (number: string): string => unmarked(number).split(',')[0]!;
