package annotations

const (
	Prefix    = opening
	MaxLength = maxLength
)
