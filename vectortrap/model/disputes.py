"""Why artwork that RIPs print in different ways is left alone, in the words of the report."""

OVERPRINT = "RIPs disagree on overprint combined with this transparency; flatten it first"
PATTERN = "RIPs disagree on a pattern combined with this transparency or overprint; expand it first"
SPOT = "RIPs disagree on what this blend mode does to spot inks; flatten it first"
KNOCKOUT = "RIPs disagree on whether a clear part of this object knocks out; flatten it first"
ALPHA_MASK = "RIPs disagree on an alpha mask that has a backdrop or a transfer function; flatten it first"
LOST_MASK = "RIPs disagree on whether a soft mask still holds after another was used inside it; flatten it first"
IN_DOUBT = "RIPs differ on the tints under this soft mask or blend mode; flatten it first"
