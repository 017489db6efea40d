package rpcauth

import (
	"context"
	"fmt"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// anyMessage is filtered by the entry of the message that it holds.
const anyMessage protoreflect.FullName = "google.protobuf.Any"

// filter returns a copy of a response with just what the account may view. The response is only read, so
// the handler may share it, and a policy sees it whole. Unknown fields are never copied.
func (c *call) filter(ctx context.Context, lib library, response any) (proto.Message, error) {
	message, ok := response.(proto.Message)
	if !ok {
		return nil, c.internalError(ctx, lib, fmt.Errorf("the response is a %T; send a protobuf message", response))
	}
	filtered, err := c.copyMessage(ctx, message.ProtoReflect(), nil)
	if err != nil {
		return nil, c.internalError(ctx, lib, err)
	}
	return filtered.Interface(), nil
}

// copyMessage filters one message. Owner is the nearest entity around it, or nil.
func (c *call) copyMessage(
	ctx context.Context, from protoreflect.Message, owner access.Entity,
) (protoreflect.Message, error) {
	to := from.New()
	if !from.IsValid() { // It is a nil pointer, which protobuf sends as an empty message.
		return to, nil
	}
	if from.Descriptor().FullName() == anyMessage {
		return c.copyAny(ctx, from, owner)
	}
	entry, err := c.mapping.entry(from.Descriptor())
	if err != nil {
		return nil, err
	}
	if entry.find != nil {
		if owner, err = entry.find(ctx, from.Interface()); err != nil {
			return nil, fmt.Errorf("finding the entity of a %s: %w", from.Descriptor().FullName(), err)
		}
	}
	for field, value := range from.Range {
		visible, err := c.visible(ctx, entry, field, owner)
		if err == nil && visible {
			err = c.copyField(ctx, to, field, value, owner)
		}
		if err != nil {
			return nil, err
		}
	}
	return to, nil
}

func (c *call) visible(
	ctx context.Context, entry Message, field protoreflect.FieldDescriptor, owner access.Entity,
) (bool, error) {
	entityType := ""
	if owner != nil {
		entityType = owner.EntityTypeID()
	}
	target, err := c.mapping.target(entry, field, entityType)
	if err != nil || target == Open || target == Never {
		return target == Open, err
	}
	result := c.handler.CheckField(ctx, c.account, access.FieldView, owner, target)
	if result.Cause() != nil {
		return false, result.Err()
	}
	return result.Accessible(), nil
}

func (c *call) copyField(
	ctx context.Context, to protoreflect.Message, field protoreflect.FieldDescriptor, value protoreflect.Value,
	owner access.Entity,
) error {
	switch {
	case messageIn(field) == nil:
		to.Set(field, value)
	case field.IsMap():
		for key, element := range value.Map().Range {
			message, err := c.copyMessage(ctx, element.Message(), owner)
			if err != nil {
				return err
			}
			to.Mutable(field).Map().Set(key, protoreflect.ValueOfMessage(message))
		}
	case field.IsList():
		for i := range value.List().Len() {
			message, err := c.copyMessage(ctx, value.List().Get(i).Message(), owner)
			if err != nil {
				return err
			}
			to.Mutable(field).List().Append(protoreflect.ValueOfMessage(message))
		}
	default:
		message, err := c.copyMessage(ctx, value.Message(), owner)
		if err != nil {
			return err
		}
		to.Set(field, protoreflect.ValueOfMessage(message))
	}
	return nil
}

// copyAny filters the message that an Any holds, and packs it again.
func (c *call) copyAny(
	ctx context.Context, from protoreflect.Message, owner access.Entity,
) (protoreflect.Message, error) {
	packed, ok := from.Interface().(*anypb.Any)
	if !ok {
		return nil, fmt.Errorf("an Any is a %T; send an *anypb.Any", from.Interface())
	}
	if packed.GetTypeUrl() == "" && len(packed.GetValue()) == 0 {
		return from.New(), nil
	}
	unpacked, err := packed.UnmarshalNew()
	if err != nil {
		return nil, fmt.Errorf("unpacking an Any of the type %q: %w", packed.GetTypeUrl(), err)
	}
	filtered, err := c.copyMessage(ctx, unpacked.ProtoReflect(), owner)
	if err != nil {
		return nil, err
	}
	value, err := proto.Marshal(filtered.Interface())
	return (&anypb.Any{TypeUrl: packed.GetTypeUrl(), Value: value}).ProtoReflect(), err
}

// messageIn returns the type of the messages that a field holds, or nil if it holds none.
func messageIn(field protoreflect.FieldDescriptor) protoreflect.MessageDescriptor {
	if field.IsMap() {
		return field.MapValue().Message()
	}
	return field.Message()
}
