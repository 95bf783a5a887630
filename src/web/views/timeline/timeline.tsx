import { Heading } from "../../parts/heading.js";

export function Timeline() {
  return <Heading title="Timeline" />;
}
