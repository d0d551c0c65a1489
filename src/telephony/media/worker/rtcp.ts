/** Reception statistics and the RTCP reports that carry them (RFC 3550 §6.4). */
import { type RtpPacket, extendSequence } from './rtp.js';

const SENDER_REPORT = 200;
const RECEIVER_REPORT = 201;
const SOURCE_DESCRIPTION = 202;
const BLOCK = 24;
const UNITS_PER_MS = 8;
const SECONDS_1900_TO_1970 = 2_208_988_800;
// RFC 3550 A.1. Packets that are taken for late ones are not played, so the step back must be short.
const MAX_DROPOUT = 3000;
const MAX_MISORDER = 100;

export class Reception {
  private first: number;
  private highest: number;
  private received = 0;
  private transit: number | undefined;
  private jitter = 0;
  private prior = { expected: 0, received: 0 };
  private lastSenderReport: { stamp: number; at: number } | undefined;
  /** The share lost between the last two reports, 0 to 1. */
  loss = 0;

  constructor(
    readonly ssrc: number,
    sequence: number,
  ) {
    this.first = this.highest = sequence;
  }

  get jitterMs(): number {
    return this.jitter / UNITS_PER_MS;
  }

  /** False for a packet of another source, or of this one after it started counting afresh. */
  continues(packet: RtpPacket): boolean {
    const step = extendSequence(packet.sequence, this.highest) - this.highest;
    return packet.ssrc === this.ssrc && step > -MAX_MISORDER && step < MAX_DROPOUT;
  }

  /** Returns the packet's place in the stream. Only audio has timestamps that tell of jitter. */
  count(packet: RtpPacket, nowMs: number, audio: boolean): number {
    const place = extendSequence(packet.sequence, this.highest);
    this.highest = Math.max(this.highest, place);
    this.received++;
    if (!audio) return place;
    const transit = (Math.round(nowMs * UNITS_PER_MS) - packet.timestamp) | 0;
    const step = Math.abs((transit - (this.transit ?? transit)) | 0);
    // A PBX that switches from music to speech keeps the source but jumps in time.
    if (!packet.marker && step < 1000 * UNITS_PER_MS) this.jitter += (step - this.jitter) / 16;
    this.transit = transit;
    return place;
  }

  heardSenderReport(stamp: number, nowMs: number): void {
    this.lastSenderReport = { stamp, at: nowMs };
  }

  /** Closes the reporting interval and describes it. */
  block(nowMs: number): Buffer {
    const expected = this.highest - this.first + 1;
    const due = expected - this.prior.expected;
    this.loss = due > 0 ? Math.max(0, 1 - (this.received - this.prior.received) / due) : 0;
    this.prior = { expected, received: this.received };
    const block = Buffer.alloc(BLOCK);
    block.writeUInt32BE(this.ssrc, 0);
    block[4] = Math.min(255, Math.floor(this.loss * 256));
    block.writeIntBE(Math.max(-0x800000, Math.min(0x7fffff, expected - this.received)), 5, 3);
    block.writeUInt32BE(this.highest >>> 0, 8);
    block.writeUInt32BE(Math.round(this.jitter), 12);
    if (this.lastSenderReport) {
      block.writeUInt32BE(this.lastSenderReport.stamp, 16);
      block.writeUInt32BE(((nowMs - this.lastSenderReport.at) * 65.536) >>> 0, 20);
    }
    return block;
  }
}

export interface Sent {
  ssrc: number;
  timestamp: number;
  packets: number;
  bytes: number;
}

function packet(type: number, count: number, ...parts: Buffer[]): Buffer {
  const data = Buffer.concat([Buffer.from([0x80 | count, type, 0, 0]), ...parts]);
  data.writeUInt16BE(data.length / 4 - 1, 2);
  return data;
}

export function writeReport(sent: Sent, block: Buffer | undefined, epochMs: number): Buffer {
  const sender = Buffer.alloc(24);
  const seconds = Math.floor(epochMs / 1000) + SECONDS_1900_TO_1970;
  const fields = [
    sent.ssrc,
    seconds,
    ((epochMs % 1000) / 1000) * 2 ** 32,
    sent.timestamp,
    sent.packets,
    sent.bytes,
  ];
  fields.forEach((value, index) => sender.writeUInt32BE(value >>> 0, index * 4));
  const name = Buffer.from(`\x01\x08${sent.ssrc.toString(16).padStart(8, '0')}\0\0`, 'latin1');
  return Buffer.concat([
    packet(SENDER_REPORT, block ? 1 : 0, sender, ...(block ? [block] : [])),
    packet(SOURCE_DESCRIPTION, 1, sender.subarray(0, 4), name),
  ]);
}

export interface FarReport {
  /** The share of our packets that they lost, 0 to 1. */
  loss?: number;
  /** The middle of a sender report's time, to be echoed. */
  stamp?: number;
}

export function readReport(data: Buffer, ownSsrc: number): FarReport {
  const report: FarReport = {};
  for (let at = 0; at + 8 <= data.length && data[at]! >> 6 === 2;) {
    const end = at + 4 * (data.readUInt16BE(at + 2) + 1);
    const type = data[at + 1];
    if (end > data.length) break;
    if (type === SENDER_REPORT && end >= at + 28) report.stamp = data.readUInt32BE(at + 10);
    if (type === SENDER_REPORT || type === RECEIVER_REPORT) {
      let block = at + (type === SENDER_REPORT ? 28 : 8);
      for (let left = data[at]! & 0x1f; left > 0 && block + BLOCK <= end; left--, block += BLOCK) {
        if (data.readUInt32BE(block) === ownSsrc) report.loss = data[block + 4]! / 256;
      }
    }
    at = end;
  }
  return report;
}
