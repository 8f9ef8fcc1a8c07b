"""An index from catch rates with places: random fields on a mesh, summed over a grid."""
