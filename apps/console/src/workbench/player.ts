/** Audio to play. `lagMs` of it come before the song's time 0, as a set-up bar does. */
export interface Recording {
  buffer: AudioBuffer;
  lagMs: number;
}

const CROSSFADE_SECONDS = 0.015;

/** Plays one recording at a time on one clock, so that another can take over in mid-note. */
export class Player {
  private context?: AudioContext;
  private recording?: Recording;
  private sounding?: { source: AudioBufferSourceNode; gain: GainNode; startedAt: number };
  private pausedMs = 0;
  private readonly listeners = new Set<() => void>();

  /** Calls back at every change of state, and for every frame of the screen while playing. */
  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  get isPlaying(): boolean {
    return this.sounding !== undefined;
  }

  get ms(): number {
    const { context, sounding, pausedMs } = this;
    return context && sounding ? pausedMs + (context.currentTime - sounding.startedAt) * 1000 : pausedMs;
  }

  load(recording: Recording): void {
    this.recording = recording;
    this.seek(this.ms);
  }

  seek(ms: number): void {
    const wasPlaying = this.isPlaying;
    this.pause();
    this.pausedMs = ms;
    if (wasPlaying) this.play();
    else this.notify();
  }

  play(): void {
    if (!this.recording || this.sounding) return;
    const context = (this.context ??= new AudioContext());
    void context.resume();
    const source = new AudioBufferSourceNode(context, { buffer: this.recording.buffer });
    const gain = new GainNode(context, { gain: 0 });
    const startedAt = context.currentTime;
    const offset = (this.pausedMs + this.recording.lagMs) / 1000;
    gain.gain.setTargetAtTime(1, startedAt, CROSSFADE_SECONDS / 3);
    source.connect(gain).connect(context.destination);
    source.onended = () => {
      this.pause();
      this.seek(0);
    };
    source.start(startedAt + Math.max(0, -offset), Math.max(0, offset));
    const sounding = (this.sounding = { source, gain, startedAt });
    const animate = (): void => {
      this.notify();
      if (this.sounding === sounding) requestAnimationFrame(animate);
    };
    animate();
  }

  pause(): void {
    const { context, sounding } = this;
    if (!context || !sounding) return;
    this.pausedMs = this.ms;
    this.sounding = undefined;
    sounding.source.onended = null;
    sounding.gain.gain.setTargetAtTime(0, context.currentTime, CROSSFADE_SECONDS / 3);
    sounding.source.stop(context.currentTime + CROSSFADE_SECONDS);
    this.notify();
  }

  close(): void {
    this.pause();
    void this.context?.close();
    this.context = undefined;
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}

/** When the first sound comes, within 40 dB of the loudest. */
export function firstSoundMs(buffer: AudioBuffer): number {
  const samples = buffer.getChannelData(0);
  const threshold = samples.reduce((peak, sample) => Math.max(peak, sample), 0) / 100;
  return (
    (1000 *
      Math.max(
        0,
        samples.findIndex((sample) => Math.abs(sample) > threshold),
      )) /
    buffer.sampleRate
  );
}
