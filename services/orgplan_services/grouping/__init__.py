"""Splits work into groups and staffs each stage, after Iravani, Dasu and Ahmadi (2011)."""
