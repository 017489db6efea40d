package rpcauth

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/manifest"
)

// Fields maps the name of each field in the .proto file to the entity's field that the policies are
// asked about, or to [Open] or [Never]. Each member of a oneof has its own entry.
type Fields map[protoreflect.Name]string

const (
	// Open sends a field without asking. A message in it is still filtered.
	Open = "(open)"
	// Never sends a field to nobody.
	Never = "(never)"
)

// Message says how one message type is filtered. Make it with [Entity] or [Part].
type Message struct {
	descriptor protoreflect.MessageDescriptor
	fields     Fields
	// entityType and find are set only by Entity.
	entityType string
	find       func(context.Context, proto.Message) (access.Entity, error)
}

// Entity is the entry of a message that stands for a marked entity. Find returns that entity with all
// that its policies read, and must not change the message.
func Entity[M proto.Message, E any, P interface {
	*E
	access.Entity
}](find func(context.Context, M) (P, error), fields Fields) Message {
	entry := Part[M](fields)
	entry.entityType = P(new(E)).EntityTypeID()
	entry.find = func(ctx context.Context, message proto.Message) (access.Entity, error) {
		typed, ok := message.(M)
		if !ok {
			return nil, fmt.Errorf("the message is a %T; send a %T", message, typed)
		}
		entity, err := find(ctx, typed)
		if err == nil && entity == nil {
			return nil, errors.New("there is none")
		}
		return entity, err
	}
	return entry
}

// Self is the find function of a message that is an entity itself.
func Self[M access.Entity](_ context.Context, message M) (M, error) { return message, nil }

// Part is the entry of any other message. Its fields map to those of the nearest entity around it.
func Part[M proto.Message](fields Fields) Message {
	var message M
	return Message{descriptor: message.ProtoReflect().Descriptor(), fields: maps.Clone(fields)}
}

// mapping leads from the fields of messages to the fields of entities.
type mapping struct {
	messages     map[protoreflect.FullName]Message
	openPackages []protoreflect.FullName
	// readable has the fields of each marked entity type, less those that are write-only.
	readable map[string][]string
}

func newMapping(declared *manifest.Manifest, messages []Message, open []protoreflect.FullName) (*mapping, error) {
	m := &mapping{
		messages:     map[protoreflect.FullName]Message{},
		openPackages: append(slices.Clone(open), "google.protobuf"),
		readable:     map[string][]string{},
	}
	for _, entity := range declared.Entities {
		for _, field := range entity.Fields {
			if field.Name != "" && !field.WriteOnly {
				m.readable[entity.ID] = append(m.readable[entity.ID], field.Name)
			}
		}
	}
	var errs []error
	for _, entry := range messages {
		name := entry.descriptor.FullName()
		if _, taken := m.messages[name]; taken {
			errs = append(errs, fmt.Errorf("%s has two entries in Config.Messages; remove one", name))
		}
		if name == anyMessage {
			errs = append(errs, fmt.Errorf("%s cannot have an entry; give one to each message that it holds", name))
		}
		m.messages[name] = entry
		for _, field := range slices.Sorted(maps.Keys(entry.fields)) {
			if entry.descriptor.Fields().ByName(field) == nil {
				errs = append(errs, fmt.Errorf("%s has no field %s; use its name in the .proto file", name, field))
			}
		}
	}
	return m, errors.Join(errs...)
}

// entry returns the entry of a message type. That of an open package's type is empty.
func (m *mapping) entry(message protoreflect.MessageDescriptor) (Message, error) {
	entry, ok := m.messages[message.FullName()]
	if !ok && !slices.Contains(m.openPackages, message.ParentFile().Package()) {
		return entry, fmt.Errorf("%s has no entry; add it to Config.Messages", message.FullName())
	}
	return entry, nil
}

// target returns Open, Never or a field of entityType, which is that of the nearest entity, or "".
// A name that the entity lacks is an error, since no policy would forbid it.
func (m *mapping) target(entry Message, field protoreflect.FieldDescriptor, entityType string) (string, error) {
	name := field.FullName()
	switch target := entry.fields[field.Name()]; {
	case field.IsExtension():
		return "", fmt.Errorf("%s is an extension, which cannot be mapped; clear it", name)
	case entry.descriptor == nil:
		return Open, nil
	case target == "":
		return "", fmt.Errorf("%s maps to nothing; map it to a field of the entity, or to Open or Never", name)
	case target == Open || target == Never:
		return target, nil
	case entityType == "":
		return "", fmt.Errorf("%s maps to %q, but is sent outside any entity; send it inside one", name, target)
	case !slices.Contains(m.readable[entityType], target):
		return "", fmt.Errorf("%s maps to %q, which is no readable field of a marked entity %s; map it to one of %q",
			name, target, entityType, m.readable[entityType])
	default:
		return target, nil
	}
}
