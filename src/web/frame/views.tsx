import {
  IconArrowsShuffle,
  IconBinaryTree,
  IconBook2,
  IconFlask,
  IconGitCompare,
  IconGridDots,
  IconLayoutDashboard,
  IconList,
  IconTimeline,
} from "@tabler/icons-react";
import { Blocks } from "../views/blocks/blocks.js";
import { Changes } from "../views/changes/changes.js";
import { Data } from "../views/data/data.js";
import { Events } from "../views/events/events.js";
import { Overview } from "../views/overview/overview.js";
import { Recon } from "../views/recon/recon.js";
import { Reorganizations } from "../views/reorganizations/reorganizations.js";
import { Simulation } from "../views/simulation/simulation.js";
import { Timeline } from "../views/timeline/timeline.js";

/** The first is the default. Those under AT_THE_MOMENT have the timeline's strip above them. */
export const AT_THE_MOMENT = "At the moment";

export const VIEWS = [
  { id: "overview", title: "Overview", group: "", Icon: IconLayoutDashboard, View: Overview },
  { id: "timeline", title: "Timeline", group: "", Icon: IconTimeline, View: Timeline },
  { id: "recon", title: "RECON", group: AT_THE_MOMENT, Icon: IconBook2, View: Recon },
  { id: "data", title: "Data", group: AT_THE_MOMENT, Icon: IconBinaryTree, View: Data },
  { id: "changes", title: "Changes", group: AT_THE_MOMENT, Icon: IconGitCompare, View: Changes },
  { id: "blocks", title: "Block map", group: AT_THE_MOMENT, Icon: IconGridDots, View: Blocks },
  { id: "events", title: "Events", group: AT_THE_MOMENT, Icon: IconList, View: Events },
  {
    id: "reorganizations",
    title: "Reorganizations",
    group: "Utilities",
    Icon: IconArrowsShuffle,
    View: Reorganizations,
  },
  { id: "simulation", title: "Simulation", group: "Utilities", Icon: IconFlask, View: Simulation },
] as const;
