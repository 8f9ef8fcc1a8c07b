"""The API's resources as the store keeps them, and as readers may see them."""
