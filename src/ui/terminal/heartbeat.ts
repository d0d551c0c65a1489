import type { Pacer } from './pacer.js';

/** Says that the screen can be seen. Over an SSH link that has silently died, only the terminal's silence shows it. */
export class Heartbeat {
  private answered = true;

  constructor(
    private readonly pacer: Pick<Pacer, 'answers' | 'ask'>,
    private readonly sayAlive: () => void,
  ) {}

  beat(): void {
    if (!this.pacer.answers) this.sayAlive();
    this.answered = false;
    this.pacer.ask();
  }

  /** The terminal has sent a key or a report. */
  heard(): void {
    if (!this.answered) this.sayAlive();
    this.answered = true;
  }
}
