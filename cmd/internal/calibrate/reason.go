package calibrate

// A Reason is why a row was dropped. A row with several faults counts under the first.
type Reason int

// The reasons, in the order in which they are looked for.
const (
	Unreadable Reason = iota
	MissingValue
	ZeroCoordinate
	UnknownZone
	NegativeFare
	ImpossibleDuration
	ImpossiblePosition
	StrayDate
	reasons

	kept = reasons // stands for no reason
)

func (r Reason) String() string {
	return [...]string{
		"unreadable values", "missing values", "zero coordinates", "unknown zones",
		"negative fares", "impossible durations", "impossible positions", "stray dates",
	}[r]
}
