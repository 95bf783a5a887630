export function TimelineStrip() {
  return null;
}
