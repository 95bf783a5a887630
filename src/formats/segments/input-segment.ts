export interface InputSegment {
  segment: string;
  /** May be a view of a chunk of the input. */
  data: Uint8Array;
  /** Stands for a line or a record, which `SegmentSource.where` puts into words. */
  place: number;
  /** From an HD unload: where the segment lay, and the ILK that it is to keep. */
  rba?: number;
  ilk?: Uint8Array;
  /** An exit sent it to the overflow area, or to a new block. */
  apart?: boolean;
}
