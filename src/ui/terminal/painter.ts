import { type After, waitAtMost } from '../../protocol/patience.js';
import type { Pacer } from './pacer.js';

const STILL_AFTER_TICKS = 2;
/** Notices fade within this time of a change. */
const FADING_TICKS = 13;
/** A quarter of a minute, so that the clock turns on time. */
const STILL_EVERY_MS = 15_000;
/** What a frame of 16 ms leaves after drawing. */
const PATIENCE_MS = 12;

/** Says when to paint: once a turn at most, never ahead of a slow link, and a still screen seldom. */
export class Painter {
  private soon: NodeJS.Immediate | undefined;
  private stale = false;
  private stillTicks = 0;
  private ticksSinceChange = 0;
  private quarter = 0;
  private waiting = false;
  private stopped = false;

  /** `draw` says whether it sent anything. */
  constructor(
    private readonly pacer: Pick<Pacer, 'behind' | 'painted'>,
    private readonly after: After,
    private readonly draw: () => boolean,
  ) {}

  changed(): void {
    this.stillTicks = this.ticksSinceChange = 0;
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

  /** A second has passed. A frame in which nothing counts seconds is drawn again only now and then. */
  tick(now: number): void {
    const quarter = Math.floor(now / STILL_EVERY_MS);
    const fading = this.ticksSinceChange++ < FADING_TICKS;
    if (this.stillTicks++ < STILL_AFTER_TICKS || fading || quarter !== this.quarter) this.repaint();
    this.quarter = quarter;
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
