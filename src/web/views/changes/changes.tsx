import { Heading } from "../../parts/heading.js";

export function Changes() {
  return <Heading title="Changes" />;
}
