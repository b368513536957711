"""WLTP: UN GTR No. 15 and UN Regulation No. 154."""
