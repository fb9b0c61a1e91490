"""Finding the papers that cite subscribers: weekly, however rare their digests are."""
