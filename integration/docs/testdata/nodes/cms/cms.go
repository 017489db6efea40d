package cms

//include docs/jsonapi.md type Node
