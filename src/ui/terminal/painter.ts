import type { After } from '../keys/decoder.js';
import { waitAtMost } from '../patience.js';
import type { Pacer } from './pacer.js';

const STILL_AFTER_TICKS = 2;
/** Half a frame. */
const PATIENCE_MS = 8;

/** Says when to paint: once a turn at most, never ahead of a slow link, and a still screen seldom. */
export class Painter {
  private soon: NodeJS.Immediate | undefined;
  private stale = false;
  private stillTicks = 0;
  private waiting = false;
  private stopped = false;

  /** `draw` says whether it sent anything. */
  constructor(
    private readonly pacer: Pick<Pacer, 'behind' | 'painted'>,
    private readonly after: After,
    private readonly draw: () => boolean,
  ) {}

  changed(): void {
    this.stillTicks = 0;
    this.repaint();
  }

  /** Waits a moment for this, so that a letter and its matches come in one frame. */
  expect(work: Promise<unknown>): void {
    if (this.waiting) return;
    this.waiting = true;
    void waitAtMost(PATIENCE_MS, work, this.after).then(() => {
      this.waiting = false;
      this.resume();
    });
  }

  /** A second has passed. A frame in which nothing counts seconds is drawn again only if it is `due`. */
  tick(due: boolean): void {
    if (this.stillTicks++ < STILL_AFTER_TICKS || due) this.repaint();
  }

  /** Paints what had to wait for the link. */
  resume(): void {
    this.soon ??= setImmediate(() => this.paint());
  }

  stop(): void {
    this.stopped = true;
  }

  private repaint(): void {
    this.stale = true;
    this.resume();
  }

  private paint(): void {
    this.soon = undefined;
    if (!this.stale || this.waiting || this.pacer.behind || this.stopped) return;
    this.stale = false;
    if (this.draw()) this.stillTicks = 0;
    this.pacer.painted();
  }
}
