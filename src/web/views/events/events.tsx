import { Heading } from "../../parts/heading.js";

export function Events() {
  return <Heading title="Events" />;
}
