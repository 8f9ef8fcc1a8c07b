"""The F_OFL control rules of the crab fishery management plan."""

from lithodes_plugins.control_rules.tiers import Tier3, Tier4

METHODS = (Tier3, Tier4)
