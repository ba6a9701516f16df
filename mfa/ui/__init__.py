"""The dashboard: the only part of mfa that imports Streamlit."""
