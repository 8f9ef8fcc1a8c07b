name: Crab assessment chapter
description: A short chapter whose numbers, tables and figures come from Lithodes.
